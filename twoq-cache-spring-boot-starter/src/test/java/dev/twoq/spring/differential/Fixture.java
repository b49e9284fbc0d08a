package dev.twoq.spring.differential;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.Autowired;

/** A bean whose public methods are called at random. A new method needs no other change. */
abstract class Fixture {
  @Autowired Source source;
  @Autowired BeanFactory beans;
}
